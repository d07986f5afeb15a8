package dev.meterwire.line;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.Driver;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Task;
import dev.meterwire.event.Exchanged;
import dev.meterwire.protocol.Request;
import io.vertx.core.Future;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Wraps a model's drivers, so that a test sees each request of theirs with the answer that the line gave it. */
final class WatchedDrivers {
    private final BiConsumer<Request, Object> watcher;
    private final Map<Object, Object> chores = new HashMap<>();

    private WatchedDrivers(BiConsumer<Request, Object> watcher) {
        this.watcher = watcher;
    }

    static Blueprint of(Blueprint blueprint, BiConsumer<Request, Object> watcher) {
        return new WatchedDrivers(watcher).proxy(Blueprint.class, blueprint);
    }

    private <T> T proxy(Class<T> type, T target) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> {
                    if (method.getName().equals("equals")) {
                        return self == arguments[0];
                    }
                    try {
                        Object result = method.invoke(
                                target,
                                arguments == null
                                        ? null
                                        : Stream.of(arguments).map(this::wrap).toArray());
                        return method.getName().equals("ask")
                                ? watch((Request) arguments[0], (Future<?>) result)
                                : wrap(result);
                    } catch (InvocationTargetException thrown) {
                        throw thrown.getCause();
                    }
                }));
    }

    private Object wrap(Object part) {
        if (part instanceof Driver driver) {
            return proxy(Driver.class, driver);
        }
        if (part instanceof Channel channel) {
            return proxy(Channel.class, channel);
        }
        if (part instanceof Chore chore) {
            return chores.computeIfAbsent(chore, key -> proxy(Chore.class, chore));
        }
        if (part instanceof Task task) {
            return new Task(
                    task.touches(), task.interruptible(), channel -> task.body().apply(proxy(Channel.class, channel)));
        }
        return part instanceof List<?> list ? list.stream().map(this::wrap).toList() : part;
    }

    private Future<?> watch(Request request, Future<?> answer) {
        return answer.andThen(ended -> {
            if (ended.succeeded()) {
                watcher.accept(request, ended.result());
            } else if (ExchangeException.is(ended.cause(), Exchanged.Ending.REFUSED)) {
                watcher.accept(request, ended.cause().getMessage());
            }
        });
    }
}
