package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Accumulator;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Dictionary;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.data.Vector;
import dev.lara.plan.Aggregation;
import java.util.ArrayList;
import java.util.List;

/** Computes an aggregate from its rows, which come in parts so that a stack is never copied. */
final class Grouping {
  /** The keys of the groups, and for each part the group of each row. */
  private record Groups(Block keys, List<int[]> codes) {}

  private final Node.Group group;
  private final LastKeys<Groups> last = new LastKeys<>();

  Grouping(Node.Group group) {
    this.group = group;
  }

  Block fold(Round round) {
    Node.Select input = group.input();
    List<Block> parts =
        input.atoms().size() == 1
                && input.conditions().isEmpty()
                && input.atoms().get(0).source() instanceof Node.Stack stack
            ? stack.parts().stream()
                .map(part -> round.project(input.outputs(), round.rows(part)))
                .toList()
            : List.of(round.rows(input));
    parts.forEach(part -> round.read(part.rows()));
    List<Block> keys =
        parts.stream()
            .map(it -> new Block(it.rows(), it.lanes().subList(0, group.keys())))
            .toList();
    Groups groups =
        last.get(
            keys.stream().flatMap(part -> part.vectors().stream()).toList(),
            () -> number(keys, round.room));
    int count = groups.keys.rows();
    List<Lane> lanes = new ArrayList<>(groups.keys.lanes());
    for (Aggregation call : group.calls()) {
      Accumulator accumulator = Accumulator.of(call).orElseThrow();
      for (int part = 0; part < parts.size(); part++) {
        Vector values = parts.get(part).lanes().get(lanes.size()).vector();
        accumulator.add(values, groups.codes.get(part), count);
      }
      lanes.add(Lane.of(accumulator.result(count)));
    }
    return new Block(count, lanes);
  }

  private Groups number(List<Block> parts, Room room) {
    if (group.keys() == 0) {
      return new Groups(
          new Block(1, List.of()), parts.stream().map(part -> new int[part.rows()]).toList());
    }
    Dictionary dictionary = new Dictionary(group.types().subList(0, group.keys()));
    List<int[]> codes = parts.stream().map(part -> Index.encode(dictionary, part, room)).toList();
    return new Groups(dictionary.keys(), codes);
  }
}
