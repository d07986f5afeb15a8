package dev.meterwire.mqtt.thingsboard;

/**
 * A message for the server.
 *
 * @param points how many data points the server counts in it
 * @param acknowledged is run on its PUBACK
 * @param setAside is run before that, if it turns out to be too large for the server
 */
record OutgoingMessage(String topic, byte[] payload, int points, Runnable acknowledged, Runnable setAside) {
    static final String CONNECT = "v1/gateway/connect";
    static final String DISCONNECT = "v1/gateway/disconnect";
    static final String TELEMETRY = "v1/gateway/telemetry";
    static final String ATTRIBUTES = "v1/gateway/attributes";
    static final String RPC = "v1/gateway/rpc";
}
