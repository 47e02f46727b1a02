package org.cryptview.source.evidence;

import java.nio.ByteBuffer;
import jnr.ffi.Pointer;
import jnr.ffi.byref.IntByReference;
import jnr.ffi.byref.LongLongByReference;
import jnr.ffi.byref.PointerByReference;
import jnr.ffi.types.size_t;
import jnr.ffi.types.ssize_t;
import org.jspecify.annotations.Nullable;

/** libewf, as far as its releases agree. A call that fails returns -1, and leaves an error for the caller to free. */
public interface LibEwf {
    int FORMAT_UNKNOWN = 0;
    int OPEN_READ = 1;
    int SEEK_SET = 0;

    /** Lists the segments that follow each other by name, up to the first that is missing. */
    int libewf_glob(
            String first,
            @size_t long length,
            byte format,
            PointerByReference names,
            IntByReference count,
            PointerByReference error);

    int libewf_glob_free(Pointer names, int count, @Nullable Pointer error);

    int libewf_handle_initialize(PointerByReference handle, PointerByReference error);

    int libewf_handle_set_maximum_number_of_open_handles(Pointer handle, int most, PointerByReference error);

    int libewf_handle_open(Pointer handle, Pointer names, int count, int flags, PointerByReference error);

    /** Closes it too. */
    int libewf_handle_free(PointerByReference handle, @Nullable Pointer error);

    int libewf_handle_segment_files_corrupted(Pointer handle, PointerByReference error);

    int libewf_handle_get_media_size(Pointer handle, LongLongByReference size, PointerByReference error);

    int libewf_handle_get_bytes_per_sector(Pointer handle, IntByReference size, PointerByReference error);

    long libewf_handle_seek_offset(Pointer handle, long offset, int whence, PointerByReference error);

    @ssize_t
    long libewf_handle_read_buffer(Pointer handle, ByteBuffer target, @size_t long count, PointerByReference error);

    int libewf_handle_get_number_of_checksum_errors(Pointer handle, IntByReference count, PointerByReference error);

    int libewf_handle_get_checksum_error(
            Pointer handle, int index, LongLongByReference sector, LongLongByReference count, PointerByReference error);

    int libewf_error_backtrace_sprint(Pointer error, byte[] text, @size_t long size);

    void libewf_error_free(PointerByReference error);
}
