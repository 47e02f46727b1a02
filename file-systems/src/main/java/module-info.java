/** The file systems inside a volume. Needs no FUSE and no terminal, and only the driver for ext4 loads a native library. */
@SuppressWarnings("requires-automatic")
module org.cryptview.fs {
    requires org.cryptview.volume;
    requires org.apache.commons.io;
    requires org.jnrproject.ffi;
    requires jffi;
}
