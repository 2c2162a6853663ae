/**
 * PostgreSQL's protocol. Netty's threads cut a client's bytes into messages ({@code FrameDecoder},
 * {@code Reception}), and a thread for each {@code Connection} serves them in turn ({@code
 * Conversation}). Queries and writes go to the engine. Statements about the connection itself, such
 * as SET, COPY and FETCH, are each a {@code Utility} that is answered here.
 */
@NullMarked
package dev.lara.server.postgres;

import org.jspecify.annotations.NullMarked;
