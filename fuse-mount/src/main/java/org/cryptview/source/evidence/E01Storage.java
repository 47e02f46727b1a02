package org.cryptview.source.evidence;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToLongFunction;
import jnr.ffi.Pointer;
import jnr.ffi.byref.IntByReference;
import jnr.ffi.byref.LongLongByReference;
import jnr.ffi.byref.PointerByReference;
import org.cryptview.error.DamagedException;
import org.cryptview.ffi.NativeLibraries;
import org.cryptview.storage.Storage;
import org.cryptview.user.PrintableText;

/**
 * The disk in a set of E01 files, read by one thread at a time. libewf makes do with what is damaged or missing, and
 * only takes note of it, so its notes are looked at after every step.
 */
final class E01Storage implements Storage, Closeable {
    /** Left to itself, libewf keeps every segment open, and a set may have thousands. */
    private static final int MOST_OPEN_SEGMENTS = 32;

    /** With this limit, libewf 20140813 keeps one file open. With room for more, it loses track of them, and reads fail. */
    private static final int ONE_AT_A_TIME = 2;

    private final String name;
    private final LibEwf library;
    private final Pointer handle;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 20);
    private final long size;
    private final int sectorSize;
    private boolean closed;

    E01Storage(String name, Path firstSegment) throws IOException {
        this.name = name;
        library = NativeLibraries.require(LibEwf.class, "libewf", List.of(2, 3), "libewf2", name);
        PointerByReference created = new PointerByReference();
        call(error -> library.libewf_handle_initialize(created, error));
        handle = created.getValue();
        try {
            openSegments(firstSegment.toString());
            LongLongByReference bytes = new LongLongByReference();
            call(error -> library.libewf_handle_get_media_size(handle, bytes, error));
            size = bytes.longValue();
            IntByReference sector = new IntByReference();
            call(error -> library.libewf_handle_get_bytes_per_sector(handle, sector, error));
            sectorSize = sector.intValue();
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    private void openSegments(String first) throws IOException {
        PointerByReference names = new PointerByReference();
        IntByReference found = new IntByReference();
        call(error -> library.libewf_glob(
                first, first.getBytes(UTF_8).length, (byte) LibEwf.FORMAT_UNKNOWN, names, found, error));
        int count = found.intValue();
        if (count == 0) {
            throw new IOException("cannot read " + name + ": libewf finds no segments by that name");
        }
        try {
            if (count > MOST_OPEN_SEGMENTS) {
                call(error -> library.libewf_handle_set_maximum_number_of_open_handles(handle, ONE_AT_A_TIME, error));
            }
            call(error -> library.libewf_handle_open(handle, names.getValue(), count, LibEwf.OPEN_READ, error));
            if (call(error -> library.libewf_handle_segment_files_corrupted(handle, error)) != 0) {
                String last = names.getValue()
                        .getPointer((long) (count - 1) * handle.getRuntime().addressSize())
                        .getString(0);
                throw new DamagedException(name + " is not whole: a segment is damaged, or one is missing after "
                        + PrintableText.of(last.substring(last.lastIndexOf('/') + 1)));
            }
        } finally {
            library.libewf_glob_free(names.getValue(), count, null);
        }
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public synchronized void read(long position, ByteBuffer target) throws IOException {
        if (closed) {
            throw new IOException(name + " is closed");
        }
        call(error -> library.libewf_handle_seek_offset(handle, position, LibEwf.SEEK_SET, error));
        for (long at = position; target.hasRemaining(); ) {
            int wanted = Math.min(target.remaining(), buffer.capacity());
            int count = (int) call(error -> library.libewf_handle_read_buffer(handle, buffer.clear(), wanted, error));
            if (count == 0) {
                throw new DamagedException(name + " is damaged: its data end at byte " + at + " of " + size);
            }
            checkSound(at, count);
            target.put(buffer.limit(count));
            at += count;
        }
    }

    private void checkSound(long position, int length) throws IOException {
        IntByReference faults = new IntByReference();
        call(error -> library.libewf_handle_get_number_of_checksum_errors(handle, faults, error));
        for (int next = 0; next < faults.intValue(); next++) {
            int index = next;
            LongLongByReference sector = new LongLongByReference();
            LongLongByReference sectors = new LongLongByReference();
            call(error -> library.libewf_handle_get_checksum_error(handle, index, sector, sectors, error));
            long start = sector.longValue() * sectorSize;
            if (start < position + length && position < start + sectors.longValue() * sectorSize) {
                throw new DamagedException(
                        name + " is damaged: the chunk with byte " + Math.max(start, position) + " fails its checksum");
            }
        }
    }

    @Override
    public void write(long position, ByteBuffer source) throws IOException {
        throw new IOException(name + " is open for reading only");
    }

    @Override
    public void sync() {}

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            library.libewf_handle_free(new PointerByReference(handle), null);
        }
    }

    private long call(ToLongFunction<PointerByReference> function) throws IOException {
        PointerByReference error = new PointerByReference();
        long result = function.applyAsLong(error);
        byte[] text = new byte[result < 0 ? 8192 : 0];
        if (error.getValue() != null) {
            if (result < 0) {
                library.libewf_error_backtrace_sprint(error.getValue(), text, text.length);
            }
            library.libewf_error_free(error);
        }
        if (result < 0) {
            // The first line has the cause, and the rest the calls that led to it.
            String cause = new String(text, UTF_8).split("[\n\0]", 2)[0].replaceFirst("^lib\\w+: ", "");
            throw new IOException("cannot read " + name + ": libewf says: " + PrintableText.of(cause));
        }
        return result;
    }
}
