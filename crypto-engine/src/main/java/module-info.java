/** Sector ciphers and key derivation. Does no I/O and knows no container format. */
@SuppressWarnings("module") // The library of formats is compiled after this one.
module org.cryptview.crypto {
    requires transitive org.jspecify;
    requires org.bouncycastle.provider;

    exports org.cryptview.crypto;
    exports org.cryptview.crypto.kdf;
    exports org.cryptview.crypto.sector;
    exports org.cryptview.crypto.catalog to
            org.cryptview.volume;
}
