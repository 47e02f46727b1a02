package org.cryptview.error;

/** A sector failed its integrity check. None of its bytes were handed out. */
public final class BadSectorException extends ContainerException {
    private static final long serialVersionUID = 1L;

    private final long offset;

    /** For the sector at that byte of the volume. */
    public BadSectorException(long offset, int sectorSize) {
        super(
                "sector " + offset / sectorSize + " (" + sectorSize + " bytes at " + offset
                        + ") fails its integrity check: it was changed, or never written",
                "'cryptview verify' lists all such sectors");
        this.offset = offset;
    }

    /** The byte of the volume at which the sector begins. */
    public long offset() {
        return offset;
    }
}
