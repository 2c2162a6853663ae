package dev.lara.adapter.relational.postgresql;

import java.io.IOException;
import java.net.Socket;
import java.util.Properties;
import javax.net.ssl.SSLSocket;
import org.postgresql.PGProperty;
import org.postgresql.core.SocketFactoryFactory;
import org.postgresql.ssl.WrappedFactory;
import org.postgresql.util.PSQLException;

/**
 * Puts a {@link StartupFilter} over the encrypted sockets of the factory that the driver would have
 * used, which still checks the certificates. It is public for the driver's sake.
 */
public final class TlsSockets extends WrappedFactory {
  /** The property that keeps the URL's own {@code sslfactory}. */
  private static final String ORIGINAL = "lara.sslfactory";

  public TlsSockets(Properties properties) throws PSQLException {
    Properties original = new Properties();
    properties
        .stringPropertyNames()
        .forEach(name -> original.setProperty(name, properties.getProperty(name)));
    PGProperty.SSL_FACTORY.set(original, properties.getProperty(ORIGINAL));
    factory = SocketFactoryFactory.getSslSocketFactory(original);
  }

  /** Makes the driver use this factory. */
  static void install(Properties properties) {
    Object own = properties.put(PGProperty.SSL_FACTORY.getName(), TlsSockets.class.getName());
    if (own != null) {
      properties.put(ORIGINAL, own);
    }
  }

  @Override
  public Socket createSocket(Socket socket, String host, int port, boolean autoClose)
      throws IOException {
    return new FilteredTlsSocket((SSLSocket) super.createSocket(socket, host, port, autoClose));
  }
}
