package dev.meterwire.event;

/** Anything that travels on the event bus. Events are immutable, so they are passed by reference. */
public sealed interface Event
        permits DeviceEvent, AgentEvent, Command, Dispatch, Result, Exchanged, HeldBackPoll, Cancel {}
