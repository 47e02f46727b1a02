/** The file systems inside a volume. Needs no FUSE and no terminal, and only the driver for ext4 loads a native library. */
@SuppressWarnings("requires-automatic")
module org.cryptview.fs {
    requires transitive org.cryptview.volume;
    requires org.apache.commons.io;
    requires org.jnrproject.ffi;
    requires jffi;
    requires aircompressor;
    requires org.lz4.java;

    exports org.cryptview.files;

    provides java.nio.file.spi.FileSystemProvider with
            org.cryptview.fs.nio.VolumeFileSystemProvider;
}
