/** Transactions, and changes to the tables of SQL stores. */
package dev.lara.it.writes;
