package dev.lara.session;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Reads, in the client, the files that the programs in a text import, and puts each at the end of
 * its program as {@code library 'name' is 'text'}. An engine opens no file for an import, so a
 * remote client cannot make a server read one, and a view keeps working when the file has gone.
 *
 * @param folder where the names of files start from
 * @param confined whether a file outside that folder is refused
 */
public record Imports(Path folder, boolean confined) {
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?s)--[^\\r\\n]*+|/\\*.*?\\*/|\\$\\$.*?\\$\\$|[eE]'(?:[^'\\\\]++|\\\\.|'')*+'"
              + "|'(?:[^']++|'')*+'|\"[^\"]*+\"|[\\p{L}\\p{N}_$]++|[^\\s\\uFEFF]");
  private static final Pattern MAY_IMPORT = Pattern.compile("(?i)\\bimport\\b");

  /** The name of a file as the program would write it, given the file that imports it, or "". */
  public static String nameOf(String file, String importer) {
    String path =
        file.startsWith("/") ? file : importer.substring(0, importer.lastIndexOf('/') + 1) + file;
    Deque<String> parts = new ArrayDeque<>();
    for (String part : path.split("/", -1)) {
      if (part.equals("..") && !parts.isEmpty() && !parts.getLast().equals("..")) {
        parts.removeLast();
      } else if (!part.equals(".") && !part.isEmpty()) {
        parts.addLast(part);
      }
    }
    return (path.startsWith("/") ? "/" : "") + String.join("/", parts);
  }

  /** The text with the files that it does not have yet. */
  public String attachTo(String text) {
    if (!MAY_IMPORT.matcher(text).find()) {
      return text;
    }
    List<MatchResult> tokens = tokens(text);
    StringBuilder whole = new StringBuilder();
    int copied = 0;
    int opening = -1;
    int depth = 0;
    for (int i = 1; i < tokens.size(); i++) {
      String token = tokens.get(i).group();
      if (token.equals("{") && (depth > 0 || tokens.get(i - 1).group().equalsIgnoreCase("lara"))) {
        opening = depth++ == 0 ? i : opening;
      } else if (token.equals("}") && depth > 0 && --depth == 0) {
        List<MatchResult> program = tokens.subList(opening, i);
        whole.append(text, copied, tokens.get(i).start());
        copied = tokens.get(i).start();
        attach(program, "", new HashSet<>(filesAfter("library", program, "")), whole);
      }
    }
    return whole.append(text, copied, text.length()).toString();
  }

  private void attach(List<MatchResult> code, String importer, Set<String> had, StringBuilder out) {
    for (String name : filesAfter("import", code, importer)) {
      if (had.add(name)) {
        String text = read(name);
        out.append("; library ").append(quoted(name)).append(" is ").append(quoted(text));
        attach(tokens(text), name, had, out);
      }
    }
  }

  private static List<MatchResult> tokens(String text) {
    return TOKEN
        .matcher(text)
        .results()
        .filter(token -> !token.group().startsWith("--") && !token.group().startsWith("/*"))
        .toList();
  }

  /** The files that are named by the statements which start with a keyword. */
  private static List<String> filesAfter(String keyword, List<MatchResult> code, String importer) {
    List<String> names = new ArrayList<>();
    for (int i = 1; i < code.size(); i++) {
      String word = code.get(i - 1).group();
      String text = code.get(i).group();
      if ((word.equals(keyword) || word.equals(keyword.toUpperCase(Locale.ROOT)))
          && text.length() > 1
          && text.startsWith("'")) {
        names.add(nameOf(text.substring(1, text.length() - 1).replace("''", "'"), importer));
      }
    }
    return names;
  }

  private static String quoted(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  private String read(String name) {
    try {
      Path start = folder.toRealPath();
      Path file = start.resolve(name);
      // The name is looked at first, so that the error does not tell whether a file outside exists.
      if (confined
          && !(file.normalize().startsWith(start) && file.toRealPath().startsWith(start))) {
        throw new LaraException(
            ErrorKind.DENIED, "cannot import '" + name + "', which is outside importPath");
      }
      return Files.readString(file);
    } catch (NoSuchFileException | InvalidPathException e) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no file '" + name + "' to import, starting from " + folder.toAbsolutePath());
    } catch (IOException e) {
      String why = e instanceof CharacterCodingException ? "it is not UTF-8 text" : e.getMessage();
      throw new LaraException(ErrorKind.BAD_VALUE, "cannot import '" + name + "': " + why, e);
    }
  }
}
