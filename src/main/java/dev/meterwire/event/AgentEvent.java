package dev.meterwire.event;

/** News of one of the agent's own parts. */
public sealed interface AgentEvent extends Event
        permits LineStatus, BrokerStatus, StoreStatus, Heartbeat, HostStatus, AlarmStatus, AlarmRemoved {}
