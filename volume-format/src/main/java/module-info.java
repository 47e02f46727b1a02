/** Opens encrypted containers as plaintext volumes. Needs no FUSE, no terminal and no native code. */
module org.cryptview.volume {
    requires transitive org.cryptview.crypto;
    requires com.google.gson;
    requires java.xml;

    exports org.cryptview.backup;
    exports org.cryptview.container;
    exports org.cryptview.disk;
    exports org.cryptview.error;
    exports org.cryptview.formats;
    exports org.cryptview.route;
    exports org.cryptview.storage;
    exports org.cryptview.volume;
}
