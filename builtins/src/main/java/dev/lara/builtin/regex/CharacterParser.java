package dev.lara.builtin.regex;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.BitSet;
import java.util.Locale;
import java.util.Map;

/** Reads the parts of a regular expression that match one character. */
record CharacterParser(Source in, Options options) {
  private static final Map<String, String> SHORTHANDS =
      Map.of("d", "digit", "s", "space", "w", "word");
  private static final int MOST_HEX_DIGITS = 255;

  Node read() {
    BitSet members = new BitSet();
    if (in.take(".")) {
      return allBut(members);
    } else if (in.take("[")) {
      boolean negated = in.take("^");
      do {
        addItem(members);
      } while (!in.take("]"));
      return negated ? allBut(members) : new Node.Characters(members, false);
    }
    return addShorthand(members) ? new Node.Characters(members, false) : single(character());
  }

  Node single(int character) {
    BitSet members = new BitSet();
    addRange(members, character, character);
    return new Node.Characters(members, false);
  }

  private Node allBut(BitSet members) {
    if (options.stopsAtNewline()) {
      members.set('\n');
    }
    return new Node.Characters(members, true);
  }

  private void addRange(BitSet members, int first, int last) {
    members.set(first, last + 1);
    for (int character = first; options.ignoresCase() && character <= last; character++) {
      members.set(Character.toLowerCase(character));
      members.set(Character.toUpperCase(character));
    }
  }

  private void addItem(BitSet members) {
    if (in.take("[:")) {
      String name = in.upTo(":]");
      boolean cased = name.equals("upper") || name.equals("lower");
      members.or(CharacterClasses.named(cased && options.ignoresCase() ? "alpha" : name));
    } else if (!addShorthand(members)) {
      int first = element();
      int last = seesRange() && in.take("-") ? element() : first;
      if (first > last) {
        throw Parser.invalid("a range of characters ends before it starts");
      }
      addRange(members, first, last);
    }
    if (seesRange()) {
      throw Parser.invalid("a range must start with a character");
    }
  }

  private boolean seesRange() {
    return in.sees("-") && !in.sees("-]");
  }

  private int element() {
    String name = in.take("[.") ? in.upTo(".]") : in.take("[=") ? in.upTo("=]") : null;
    if (in.sees("[:") && name == null) {
      throw Parser.invalid("a range must end with a character");
    } else if (name != null && name.codePointCount(0, name.length()) != 1) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, "the named character [." + name + ".] is not supported");
    }
    return name == null ? character() : name.codePointAt(0);
  }

  private boolean addShorthand(BitSet members) {
    for (Map.Entry<String, String> shorthand : SHORTHANDS.entrySet()) {
      boolean opposite = in.take("\\" + shorthand.getKey().toUpperCase(Locale.ROOT));
      if (opposite || in.take("\\" + shorthand.getKey())) {
        BitSet own = (BitSet) CharacterClasses.named(shorthand.getValue()).clone();
        own.flip(0, opposite ? Character.MAX_CODE_POINT + 1 : 0);
        members.or(own);
        return true;
      }
    }
    return false;
  }

  private int character() {
    if (!in.take("\\")) {
      return in.next();
    } else if (CharacterClasses.isDigit(in.peek())
        && (in.sees("0") || in.digitsAfter(0).length() > 1)) {
      // Three digits could exceed a byte, and then the third is a character of its own.
      return code(8, 1, in.peek() <= '3' ? 3 : 2);
    }
    int letter = in.next();
    return switch (letter) {
      case 'a' -> 0x07;
      case 'b' -> '\b';
      case 'B' -> '\\';
      case 'c' -> in.next() & 0x1F;
      case 'e' -> 0x1B;
      case 'f' -> '\f';
      case 'n' -> '\n';
      case 'r' -> '\r';
      case 't' -> '\t';
      case 'u' -> code(16, 4, 4);
      case 'U' -> code(16, 8, 8);
      case 'v' -> 0x0B;
      case 'x' -> code(16, 1, MOST_HEX_DIGITS);
      default -> {
        if (letter < 0x80 && Character.isLetterOrDigit(letter)) {
          throw Parser.invalid(
              "\\" + Character.toString(letter) + " is no escape that can stand here");
        }
        yield letter;
      }
    };
  }

  private int code(int radix, int fewest, int most) {
    int code = 0;
    int digits = 0;
    for (;
        digits < most
            && code <= Character.MAX_CODE_POINT
            && !in.atEnd()
            && in.peek() < 0x80
            && Character.digit(in.peek(), radix) >= 0;
        digits++) {
      code = code * radix + Character.digit(in.next(), radix);
    }
    if (digits < fewest || code > Character.MAX_CODE_POINT) {
      throw Parser.invalid("an escape is not the code of a character");
    }
    return code;
  }
}
