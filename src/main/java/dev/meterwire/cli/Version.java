package dev.meterwire.cli;

import picocli.CommandLine;

/** The version that the build wrote in. */
final class Version implements CommandLine.IVersionProvider {
    static String number() {
        return Resources.text("version.txt").strip();
    }

    @Override
    public String[] getVersion() {
        return new String[] {"meterwire " + number()};
    }
}
