package dev.meterwire.yaml;

import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.parser.Parser;

/** Refuses a file with too many values while it is parsed, before their tree can fill a small heap. */
final class CountingParser implements Parser {
    private final Parser parser;
    private final int limit;
    private final YamlFile file;
    private int count;

    CountingParser(Parser parser, int limit, YamlFile file) {
        this.parser = parser;
        this.limit = limit;
        this.file = file;
    }

    @Override
    public boolean checkEvent(Event.ID choice) {
        return parser.checkEvent(choice);
    }

    @Override
    public Event peekEvent() {
        return parser.peekEvent();
    }

    @Override
    public Event getEvent() {
        Event event = parser.getEvent();
        if (++count > limit) {
            throw file.error(event.getStartMark().getLine() + 1, "more keys and values than the limit of " + limit);
        }
        return event;
    }
}
