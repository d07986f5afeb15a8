package dev.meterwire.line.link;

import io.netty.util.NetUtil;
import java.util.Arrays;
import java.util.Optional;

/** A range of IP addresses. */
public final class AddressRange {
    private final byte[] first;
    private final byte[] last;

    private AddressRange(byte[] first, byte[] last) {
        this.first = first;
        this.last = last;
    }

    /** Reads {@code 10.8.0.0/16}, {@code 10.8.0.1-10.8.0.9} or a single address, in IPv4 or IPv6. No name is looked up. */
    public static Optional<AddressRange> parse(String text) {
        String[] network = text.split("/", 2);
        if (network.length == 2) {
            String prefix = network[1].strip();
            return prefix.matches("\\d{1,3}")
                    ? address(network[0]).flatMap(address -> network(address, Integer.parseInt(prefix)))
                    : Optional.empty();
        }
        String[] ends = text.split("[-–—]", 2);
        return address(ends[0])
                .flatMap(first -> address(ends[ends.length - 1])
                        .filter(last -> last.length == first.length && Arrays.compareUnsigned(first, last) <= 0)
                        .map(last -> new AddressRange(first, last)));
    }

    /** @param literal an address as a socket gives it */
    boolean contains(String literal) {
        return address(literal)
                .filter(address -> address.length == first.length
                        && Arrays.compareUnsigned(first, address) <= 0
                        && Arrays.compareUnsigned(address, last) <= 0)
                .isPresent();
    }

    private static Optional<AddressRange> network(byte[] address, int prefixBits) {
        byte[] first = address.clone();
        byte[] last = address.clone();
        for (int bit = prefixBits; bit < 8 * address.length; bit++) {
            int mask = 0x80 >> (bit % 8);
            first[bit / 8] = (byte) (first[bit / 8] & ~mask);
            last[bit / 8] = (byte) (last[bit / 8] | mask);
        }
        return prefixBits <= 8 * address.length ? Optional.of(new AddressRange(first, last)) : Optional.empty();
    }

    private static Optional<byte[]> address(String literal) {
        return Optional.ofNullable(NetUtil.createByteArrayFromIpAddressString(literal.strip()));
    }
}
