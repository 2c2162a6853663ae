package dev.lara.adapter.files.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.lara.adapter.files.cells.CellRows;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextEncoding;
import dev.lara.adapter.files.format.TextRecords;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The objects of a JSON Lines file, whose members keep their order and their spelling. */
record JsonRecords(Source source, TextEncoding encoding) implements TextRecords {
  /** Where a member's value lies in the text of its object. */
  private record Member(String key, int start, int end) {}

  @Override
  public CellRows rows() throws IOException {
    return new JsonRows(source, encoding, Optional.empty(), (key, line) -> 0);
  }

  @Override
  public boolean isComplete(String lines) {
    int depth = 0;
    boolean inText = false;
    for (int at = 0; at < lines.length(); at++) {
      char c = lines.charAt(at);
      if (c == '\\') {
        at++;
      } else if (c == '"') {
        inText = !inText;
      } else if (!inText) {
        depth += c == '{' ? 1 : c == '}' ? -1 : 0;
      }
    }
    return depth == 0;
  }

  @Override
  public String patch(String record, String fresh, List<Integer> columns) {
    List<Member> values = members(fresh);
    String patched = record;
    for (int column : columns) {
      Member value = values.get(column);
      patched = put(patched, value.key(), fresh.substring(value.start(), value.end()));
    }
    return patched;
  }

  private static String put(String object, String key, String value) {
    List<Member> members = members(object);
    for (Member member : members) {
      if (member.key().equals(key)) {
        return object.substring(0, member.start()) + value + object.substring(member.end());
      }
    }
    int end = members.isEmpty() ? object.indexOf('{') + 1 : members.get(members.size() - 1).end();
    return object.substring(0, end)
        + (members.isEmpty() ? "" : ",")
        + TextNode.valueOf(key)
        + ":"
        + value
        + object.substring(end);
  }

  private static List<Member> members(String object) {
    List<Member> members = new ArrayList<>();
    try (JsonParser json = JsonRows.JSON.createParser(object.toCharArray())) {
      json.nextToken();
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        int start = (int) json.currentTokenLocation().getCharOffset();
        json.skipChildren().finishToken();
        members.add(new Member(key, start, (int) json.currentLocation().getCharOffset()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return members;
  }
}
