package dev.meterwire.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files of the project that follow from declarations in the code. Run with {@code -Ddocs.update} to rewrite them. */
public final class Generated {
    private Generated() {}

    public static void assertCurrent(Path file, String expected) throws IOException {
        if (System.getProperty("docs.update") != null) {
            Files.writeString(file, expected);
        }
        assertThat(file).as("run with -Ddocs.update to rewrite it").hasContent(expected);
    }

    /** The page, with the table in the place of what stands between {@code <!-- marker -->} and {@code <!-- end -->}. */
    public static String withTable(String page, String marker, String table) {
        String opening = "<!-- " + marker + " -->\n";
        assertThat(page).contains(opening);
        int from = page.indexOf(opening) + opening.length();
        return page.substring(0, from) + table + page.substring(page.indexOf("<!-- end -->", from));
    }
}
