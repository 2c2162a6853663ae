package dev.lara.adapter.accumulo.layout;

/** The parts of a cell in which a column can lie. */
public enum Part {
  ROW,
  FAMILY,
  QUALIFIER,
  VISIBILITY,
  VALUE
}
