package dev.lara.server;

import dev.lara.catalog.Rights;
import dev.lara.catalog.Secrets;
import dev.lara.catalog.yaml.Yaml;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.engine.session.Role;
import dev.lara.engine.session.User;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The users in the server's settings, as the file has them now. Every question looks at the file,
 * so an edit holds from the next login or statement on. A file that cannot be used is logged and
 * changes nothing.
 */
public final class Accounts {
  private static final System.Logger LOG = System.getLogger(Accounts.class.getName());

  /** A user who may log in. */
  record Account(User user, PasswordHash password) {}

  /** The password is resolved when it is needed, since it may lie in a file of its own. */
  private record Entry(User user, YamlNode password) {}

  private final Optional<Path> file;
  private final Consumer<YamlNode> checkKeys;
  private Map<String, Entry> entries = Map.of();
  private String lastText = "";
  private String lastProblem = "";
  private boolean open = true;

  /**
   * Starts from settings that have been read already.
   *
   * @param checkKeys refuses settings whose other keys are wrong
   */
  Accounts(YamlNode settings, Optional<Path> file, Consumer<YamlNode> checkKeys) {
    this.file = file;
    this.checkKeys = checkKeys;
    adopt(settings);
  }

  /**
   * Whether anyone may connect without a password. Once there has been a user that is over, so that
   * removing the last one locks the server and does not open it.
   */
  synchronized boolean isOpen() {
    refresh();
    return open;
  }

  /** The account with exactly this name. */
  Optional<Account> find(String name) {
    return Optional.ofNullable(entries().get(name)).flatMap(this::account);
  }

  /** Some account, whose hash can stand in for that of an unknown name. */
  Optional<Account> any() {
    return entries().values().stream().findFirst().flatMap(this::account);
  }

  /** The user of an open connection, with the role and the rights that hold now. */
  synchronized User current(User user) {
    if (isOpen()) {
      return user;
    } else if (!user.authenticated()) {
      throw new LaraException(ErrorKind.DENIED, "the server now has users; log in as one of them");
    }
    Entry entry = entries.get(user.name());
    if (entry == null) {
      throw new LaraException(ErrorKind.DENIED, "the server no longer has the user " + user.name());
    }
    return entry.user;
  }

  private synchronized Map<String, Entry> entries() {
    refresh();
    return entries;
  }

  private void refresh() {
    if (file.isEmpty()) {
      return;
    }
    String label = file.get().toString();
    try {
      String text = Yaml.decode(label, Files.readAllBytes(file.get()));
      // An editor empties a file before it writes it.
      if (!text.isEmpty() && !text.equals(lastText)) {
        YamlNode settings = Yaml.parse(label, text);
        checkKeys.accept(settings);
        adopt(settings);
        lastText = text;
        lastProblem = "";
      }
    } catch (IOException e) {
      report("the users stay as they were, since " + label + " cannot be read");
    } catch (LaraException e) {
      report("the users stay as they were: " + e.getMessage());
    }
  }

  private synchronized void report(String problem) {
    if (!problem.equals(lastProblem)) {
      lastProblem = problem;
      LOG.log(System.Logger.Level.ERROR, problem);
    }
  }

  private void adopt(YamlNode settings) {
    Map<String, Entry> read = new LinkedHashMap<>();
    for (YamlNode user : settings.entriesOf("users")) {
      Entry entry = new Entry(user(user), user.required("password"));
      var unused = hash(entry);
      read.put(user.key(), entry);
    }
    entries = read;
    open &= read.isEmpty();
  }

  private static User user(YamlNode user) {
    user.allowOnly(List.of("password", "role", "allow"));
    if (user.key().isEmpty() || user.key().contains(":")) {
      throw user.error("a user's name cannot be empty or hold a colon");
    }
    YamlNode named = user.required("role");
    Role role =
        Arrays.stream(Role.values())
            .filter(known -> known.name().equalsIgnoreCase(named.text()))
            .findFirst()
            .orElseThrow(() -> named.error("a role is reader, writer or admin"));
    // A key without a value must not pass for a missing one, which would allow everything.
    Optional<YamlNode> allow =
        user.entries().stream().filter(entry -> YamlNode.sameKey(entry.key(), "allow")).findFirst();
    if (allow.isPresent() && role == Role.ADMIN) {
      throw allow
          .get()
          .error("\"allow\" cannot limit an admin, who may register any store under another name")
          .withHint("give " + user.key() + " the role writer");
    }
    return new User(user.key(), role, allow.map(Rights::parse).orElse(Rights.ALL), true);
  }

  private Optional<Account> account(Entry entry) {
    try {
      return Optional.of(new Account(entry.user, hash(entry)));
    } catch (LaraException e) {
      report(entry.user.name() + " cannot log in: " + e.getMessage());
      return Optional.empty();
    }
  }

  private PasswordHash hash(Entry entry) {
    YamlNode password = entry.password;
    Path base = file.map(path -> path.toAbsolutePath().getParent()).orElse(Path.of(""));
    return PasswordHash.parse(Secrets.resolve(password.text(), password, base))
        .orElseThrow(
            () ->
                password
                    .error("the password of " + entry.user.name() + " is not a hash")
                    .withHint("\"lara password\" makes one"));
  }
}
