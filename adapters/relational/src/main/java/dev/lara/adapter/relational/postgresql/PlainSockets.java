package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.relational.server.UnconnectedSockets;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/** Makes the driver's sockets, with a {@link StartupFilter}. It is public for the driver's sake. */
public final class PlainSockets extends UnconnectedSockets {
  @Override
  public Socket createSocket() {
    return new Socket() {
      private @Nullable OutputStream filtered;

      @Override
      public synchronized OutputStream getOutputStream() throws IOException {
        if (filtered == null) {
          filtered = new StartupFilter(super.getOutputStream());
        }
        return filtered;
      }
    };
  }
}
