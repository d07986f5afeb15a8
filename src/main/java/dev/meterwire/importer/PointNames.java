package dev.meterwire.importer;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;

/** Makes a point's name from a table's label: "Flow rate" is {@code flow_rate}, and "Расход" is {@code raskhod}. */
final class PointNames {
    /** It leaves room for a suffix that tells two of one name apart. */
    private static final int LONGEST = 56;

    private static final String CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґß";
    private static final List<String> LATIN = List.of(
            "a,b,v,g,d,e,e,zh,z,i,y,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,,y,,e,yu,ya,i,yi,ye,g,ss".split(",", -1));

    private PointNames() {}

    /** Empty if the label has no letter or digit that can be kept. */
    static String of(String label) {
        String apart =
                Normalizer.normalize(label, Normalizer.Form.NFC).replaceAll("(?<=\\p{Ll}{2})(?=\\p{Lu}\\p{Ll})", " ");
        StringBuilder latin = new StringBuilder();
        apart.toLowerCase(Locale.ROOT).codePoints().forEach(letter -> {
            int index = CYRILLIC.indexOf(letter);
            latin.append(index >= 0 ? LATIN.get(index) : Character.toString(letter));
        });
        String name = Normalizer.normalize(latin, Normalizer.Form.NFKD)
                .toLowerCase(Locale.ROOT)
                .replaceAll("\\p{M}", "")
                .replaceAll("[^a-z0-9]+", "_")
                .replaceFirst("^_", "")
                .replaceFirst("^(?=\\d)", "p_");
        return name.substring(0, Math.min(name.length(), LONGEST)).replaceFirst("_$", "");
    }

    /** Whether the name says all that the label does. */
    static boolean keeps(String label) {
        return label.matches("[A-Za-z][A-Za-z0-9 _]{0," + (LONGEST - 1) + "}");
    }
}
