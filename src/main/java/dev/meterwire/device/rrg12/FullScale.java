package dev.meterwire.device.rrg12;

import dev.meterwire.runtime.FlowUnit;
import dev.meterwire.yaml.Node;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What 100 % is on this controller, from its label. Decimal arithmetic keeps 42.37 % of 500 at 211.85. */
record FullScale(BigDecimal value, String unit, boolean isPressure) {
    private static final Pattern FORM =
            Pattern.compile("(\\d{1,9}(?:[.,]\\d{1,9})?)\\h*(\\p{L}[\\p{L}\\p{N}/. ]{0,15})");
    private static final Pattern PRESSURE_UNIT = Pattern.compile(
            "(?iu)([khmгкм]?(pa|па)|m?bar[ag]?|м?бар|psi[ag]?|m?torr|торр|atm|атм|mm ?hg|mm ?h2o|мм ?рт.*|kgf?/cm.|кгс?/см.)");

    static FullScale read(Node node) {
        Matcher matcher = FORM.matcher(node.text());
        BigDecimal value = matcher.matches() ? new BigDecimal(matcher.group(1).replace(',', '.')) : BigDecimal.ZERO;
        if (value.signum() == 0) {
            throw node.expected("a number above zero with its unit, like '500 sccm', '0.9 l/h' or '100 kPa'");
        }
        if (matcher.group(1).matches("[1-9]\\d{0,2},\\d{3}")) {
            throw node.error("the comma can be read two ways; write a decimal point, or leave the comma out");
        }
        return new FullScale(
                value, matcher.group(2), PRESSURE_UNIT.matcher(matcher.group(2)).matches());
    }

    FullScale times(double factor) {
        return new FullScale(value.multiply(BigDecimal.valueOf(factor)), unit, isPressure);
    }

    Optional<FlowUnit> flowUnit() {
        return FlowUnit.parse(unit);
    }

    double fromPercent(double percent) {
        return BigDecimal.valueOf(percent)
                .multiply(value)
                .movePointLeft(2)
                .round(MathContext.DECIMAL64)
                .doubleValue();
    }

    double toPercent(double rate) {
        return Double.isFinite(rate)
                ? BigDecimal.valueOf(rate)
                        .movePointRight(2)
                        .divide(value, MathContext.DECIMAL64)
                        .doubleValue()
                : rate;
    }
}
