package org.cryptview.task.sparse;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Takes the content of a file, piece by piece. What it is not given is a hole. */
@FunctionalInterface
public interface DataSink {
    void take(long position, ByteBuffer bytes) throws IOException;
}
