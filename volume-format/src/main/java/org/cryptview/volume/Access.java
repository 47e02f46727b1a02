package org.cryptview.volume;

/** What may be done with a volume. */
public enum Access {
    /** Nothing is ever written. */
    READ_ONLY,

    /** Reading and writing. */
    READ_WRITE
}
