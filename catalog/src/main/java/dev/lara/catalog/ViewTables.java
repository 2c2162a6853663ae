package dev.lara.catalog;

import dev.lara.adapter.TableName;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The tables that Lara has made for materialized views and has not dropped yet. Each refresh fills
 * a new table, which is listed here before it exists, so that a killed process leaves none unknown.
 */
final class ViewTables {
  private static final String FOLDER = Notes.FOLDER + "/materialized";

  /** A table, with its store. */
  record Place(String store, TableName table) {}

  private final Notes notes;

  ViewTables(Notes notes) {
    this.notes = notes;
  }

  /** The views that have any. */
  List<String> views() {
    return notes.documents().list(FOLDER).stream()
        .flatMap(file -> notes.read(FOLDER + "/" + file).stream())
        .map(list -> list.required("view").text())
        .toList();
  }

  /** A view's tables, the newest last. */
  List<Place> of(String view) {
    return notes.read(path(view)).stream()
        .flatMap(list -> list.itemsOf("tables").stream())
        .map(entry -> new Place(entry.required("store").text(), Materialization.table(entry)))
        .toList();
  }

  void change(String view, Consumer<List<Place>> change) {
    notes
        .documents()
        .change(
            () -> {
              List<Place> tables = new ArrayList<>(of(view));
              change.accept(tables);
              if (tables.isEmpty()) {
                notes.documents().delete(path(view));
              } else {
                Map<String, Object> list = Notes.newNote();
                list.put("view", view);
                list.put(
                    "tables",
                    tables.stream().map(it -> Materialization.place(it.store, it.table)).toList());
                notes.write(path(view), list);
              }
            });
  }

  private static String path(String view) {
    return FOLDER + "/" + Notes.fileName(view) + ".yaml";
  }
}
