package dev.lara.catalog;

import dev.lara.adapter.NotedStream;
import dev.lara.adapter.Store;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.plugin.ContextLoader;
import dev.lara.plugin.Plugin;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs every call to an added adapter under that adapter's context class loader. It stands before
 * the adapter's factory, and before each store, query and stream that comes of it.
 */
final class PluginBoundary implements InvocationHandler {
  private final Plugin plugin;
  private final @Nullable ClassLoader loader;
  private final Object target;

  private PluginBoundary(Plugin plugin, @Nullable ClassLoader loader, Object target) {
    this.plugin = plugin;
    this.loader = loader;
    this.target = target;
  }

  static <T> T around(Class<T> type, T target, Plugin plugin, ClassLoader loader) {
    return type.cast(new PluginBoundary(plugin, loader, target).proxy());
  }

  private Object proxy() {
    Class<?>[] contract = contract(target.getClass()).distinct().toArray(Class<?>[]::new);
    return contract.length == 0
        ? target
        : Proxy.newProxyInstance(Store.class.getClassLoader(), contract, this);
  }

  /** The interfaces of the adapter API that a class implements. */
  private static Stream<Class<?>> contract(@Nullable Class<?> type) {
    if (type == null || type.isSealed()) {
      return Stream.empty();
    } else if (type == BatchStream.class
        || type.getPackageName().equals(Store.class.getPackageName())) {
      // The API's own classes are values, which callers know by their class.
      return type.isInterface() ? Stream.of(type) : Stream.empty();
    }
    return Stream.concat(
        Arrays.stream(type.getInterfaces()).flatMap(PluginBoundary::contract),
        contract(type.getSuperclass()));
  }

  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    Object[] given =
        arguments == null ? new Object[0] : Arrays.stream(arguments).map(this::given).toArray();
    ContextLoader inside = new ContextLoader(loader);
    try (inside) {
      return returned(method.invoke(target, given), loader);
    } catch (InvocationTargetException e) {
      throw e.getTargetException() instanceof LinkageError fault
          ? plugin.unusable(fault)
          : e.getTargetException();
    }
  }

  private @Nullable Object returned(@Nullable Object value, @Nullable ClassLoader home) {
    if (value instanceof Optional<?> optional) {
      return optional.map(present -> returned(present, home));
    } else if (value instanceof NotedStream noted) {
      return new NotedStream(stream(noted.rows(), home), noted.note(), noted.moreRowsMoved());
    }
    return value == null ? null : new PluginBoundary(plugin, home, value).proxy();
  }

  private BatchStream stream(BatchStream rows, @Nullable ClassLoader home) {
    return (BatchStream) new PluginBoundary(plugin, home, rows).proxy();
  }

  /** The adapter gets its own objects back, and rows that it pulls are made under Lara's loader. */
  private @Nullable Object given(@Nullable Object value) {
    if (value instanceof Shipment.Streamed rows) {
      ClassLoader outside = ContextLoader.current();
      return new Shipment.Streamed(
          rows.header(),
          () -> {
            ContextLoader back = new ContextLoader(outside);
            try (back) {
              return stream(rows.open(), outside);
            }
          });
    } else if (value instanceof Map<?, ?> inputs
        && inputs.values().stream().anyMatch(Shipment.class::isInstance)) {
      Map<Object, @Nullable Object> each = new LinkedHashMap<>();
      inputs.forEach((id, rows) -> each.put(id, given(rows)));
      return each;
    }
    return value != null
            && Proxy.isProxyClass(value.getClass())
            && Proxy.getInvocationHandler(value) instanceof PluginBoundary boundary
            && boundary.loader == loader
        ? boundary.target
        : value;
  }
}
