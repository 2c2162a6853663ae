package dev.lara.server.postgres;

import static com.ongres.scram.common.ScramMechanism.SCRAM_SHA_256;
import static com.ongres.scram.common.ScramMechanism.SCRAM_SHA_256_PLUS;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.ongres.scram.common.ScramFunctions;
import com.ongres.scram.common.util.TlsServerEndpoint;
import dev.lara.engine.session.User;
import java.io.ByteArrayOutputStream;
import java.security.SecureRandom;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * The server's side of one SCRAM-SHA-256 exchange (RFC 5802), which a client may bind to the TLS
 * certificate. The library has the mathematics, but reads only the server's messages as they come
 * from PostgreSQL.
 */
final class Scram {
  private static final int MECHANISMS = 10;
  private static final int CHALLENGE = 11;
  private static final int OUTCOME = 12;
  private static final int NONCE_LENGTH = 24;
  private static final SecureRandom RANDOM = new SecureRandom();

  /** The name is that of the start-up message, so clients leave it empty here. */
  private static final Pattern FIRST =
      Pattern.compile(
          "(?<header>(?<binding>n|y|p=tls-server-end-point),,)(?<bare>n=[^,]*,r=(?<nonce>[!-+\\--~]+)(?:,.*)?)");

  private static final Pattern LAST =
      Pattern.compile(
          "(?<signed>c=(?<binding>[^,]*),r=(?<nonce>[^,]*)(?:,.*)?),p=(?<proof>[A-Za-z0-9+/]{43}=)");

  private final Gate.Verifier verifier;

  /** The hash of the server's certificate, or nothing if there is none to bind to. */
  private final byte[] endpoint;

  Scram(Gate.Verifier verifier, Optional<SSLSession> tls) {
    this.verifier = verifier;
    this.endpoint = tls.map(Scram::endpoint).orElse(new byte[0]);
  }

  private static byte[] endpoint(SSLSession tls) {
    try {
      return TlsServerEndpoint.getChannelBindingData(
          (X509Certificate) tls.getLocalCertificates()[0]);
    } catch (CertificateEncodingException e) {
      return new byte[0];
    }
  }

  /** The user, if the client proves that it knows the password. */
  Optional<User> exchange(Inbox in, Outbox out) {
    List<String> offered =
        endpoint.length > 0
            ? List.of(SCRAM_SHA_256_PLUS.getName(), SCRAM_SHA_256.getName())
            : List.of(SCRAM_SHA_256.getName());
    Message choice =
        Login.ask(
            MECHANISMS,
            body -> {
              offered.forEach(body::string);
              body.int8(0);
            },
            in,
            out);
    String mechanism = choice.string();
    if (!offered.contains(mechanism)) {
      throw Errors.violation("the client chose a mechanism that was not offered");
    }
    Matcher first = match(FIRST, choice.value());
    choice.end();
    boolean bound = mechanism.equals(SCRAM_SHA_256_PLUS.getName());
    // A client that says "y" could bind but saw no offer, so someone has removed the offer.
    if (bound != first.group("binding").startsWith("p")
        || (endpoint.length > 0 && first.group("binding").equals("y"))) {
      throw Errors.violation("the client and the server disagree about channel binding");
    }

    String nonce = first.group("nonce") + ScramFunctions.nonce(NONCE_LENGTH, RANDOM);
    String challenge = "r=" + nonce + ",s=" + base64(verifier.salt()) + ",i=" + verifier.rounds();
    Matcher last = match(LAST, Login.ask(CHALLENGE, body -> body.text(challenge), in, out).rest());
    ByteArrayOutputStream binding = new ByteArrayOutputStream();
    binding.writeBytes(first.group("header").getBytes(UTF_8));
    binding.writeBytes(bound ? endpoint : new byte[0]);
    if (!last.group("nonce").equals(nonce)
        || !last.group("binding").equals(base64(binding.toByteArray()))) {
      throw Errors.violation("the client's SCRAM proof is for another exchange or certificate");
    }

    String signed = first.group("bare") + "," + challenge + "," + last.group("signed");
    byte[] proof = Base64.getDecoder().decode(last.group("proof"));
    if (!ScramFunctions.verifyClientProof(SCRAM_SHA_256, proof, verifier.storedKey(), signed)
        || verifier.user().isEmpty()) {
      return Optional.empty();
    }
    byte[] signature = ScramFunctions.serverSignature(SCRAM_SHA_256, verifier.serverKey(), signed);
    Login.tell(OUTCOME, body -> body.text("v=" + base64(signature)), out);
    return verifier.user();
  }

  private static Matcher match(Pattern syntax, byte @Nullable [] message) {
    Matcher parts = syntax.matcher(message == null ? "" : new String(message, UTF_8));
    if (!parts.matches()) {
      throw Errors.violation("the client's SCRAM message is malformed");
    }
    return parts;
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
