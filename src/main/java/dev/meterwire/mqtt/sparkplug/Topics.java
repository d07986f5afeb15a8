package dev.meterwire.mqtt.sparkplug;

import java.util.Optional;

/** The topics of one edge node. */
record Topics(String group, String node) {
    static final String NAMESPACE = "spBv1.0/";

    /** Stands for the edge node itself where a device's id is expected. */
    static final String NODE = "";

    enum Verb {
        BIRTH,
        DATA,
        DEATH,
        CMD
    }

    String of(Verb verb, String device) {
        return device.equals(NODE)
                ? NAMESPACE + group + "/N" + verb + "/" + node
                : NAMESPACE + group + "/D" + verb + "/" + node + "/" + device;
    }

    /** The device that a DCMD topic addresses; empty for any other topic. */
    Optional<String> commanded(String topic) {
        String device = topic.substring(topic.lastIndexOf('/') + 1);
        return Optional.of(device)
                .filter(id -> !id.isEmpty() && of(Verb.CMD, id).equals(topic));
    }
}
