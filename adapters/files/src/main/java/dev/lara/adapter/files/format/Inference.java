package dev.lara.adapter.files.format;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Optional;

/**
 * What guessing a column's type found, besides the type.
 *
 * @param empty whether it has no value, so that any other type would do as well
 * @param interpreted whether it would be text but for reading cells such as NA or $5
 * @param unit the currency or percent sign that its numbers have, or empty text
 * @param orderDoubt the error for a statement that orders by it, if it is text that looks otherwise
 */
public record Inference(
    boolean empty, boolean interpreted, String unit, Optional<OrderDoubt> orderDoubt) {
  /** For a column whose type the file or the catalog states. */
  public static final Inference STATED = new Inference(false, false, "", Optional.empty());

  /** Why a column of text should not be sorted without a word, and what to set. */
  public record OrderDoubt(String reason, String hint) {
    public static OrderDoubt of(Source source, String column, String cause, String remedy) {
      return new OrderDoubt(
          "%s: column \"%s\" would be sorted as text, where 9 comes after 10, because %s"
              .formatted(source, column, cause),
          remedy + "; to sort it as text, " + source.setType(column) + " to varchar");
    }

    public LaraException error() {
      return new LaraException(ErrorKind.BAD_VALUE, reason).withHint(hint);
    }
  }
}
