package dev.lara.adapter.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** A self-signed certificate for 127.0.0.1. */
public final class TestCertificate {
  private TestCertificate() {}

  /**
   * Writes {@code certificate.pem}, {@code key.pem}, and both as {@code keys.p12} under the
   * password "changeit".
   */
  public static void writeTo(Path folder) {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
    command.addAll(
        List.of(
            "-genkeypair -alias test -keyalg EC -dname CN=test -ext san=ip:127.0.0.1 -keystore keys.p12 -storepass changeit"
                .split(" ", -1)));
    char[] password = "changeit".toCharArray();
    try {
      new ProcessBuilder(command).directory(folder.toFile()).start().onExit().join();
      KeyStore keys = KeyStore.getInstance(folder.resolve("keys.p12").toFile(), password);
      writePem(
          folder.resolve("certificate.pem"),
          "CERTIFICATE",
          keys.getCertificate("test").getEncoded());
      writePem(
          folder.resolve("key.pem"), "PRIVATE KEY", keys.getKey("test", password).getEncoded());
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void writePem(Path file, String label, byte[] bytes) throws IOException {
    Files.writeString(
        file,
        "-----BEGIN "
            + label
            + "-----\n"
            + Base64.getMimeEncoder().encodeToString(bytes)
            + "\n-----END "
            + label
            + "-----\n");
  }
}
