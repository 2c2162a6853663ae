/** PostgreSQL's protocol, driven by real clients and compared with PostgreSQL itself. */
package dev.lara.it.protocol;
