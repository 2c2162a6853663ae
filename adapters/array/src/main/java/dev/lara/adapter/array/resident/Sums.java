package dev.lara.adapter.array.resident;

/** One layer of a product: the targets that have a term, and the fold of each one's terms. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Sums(int[] targets, double[] values, boolean ascending) {}
