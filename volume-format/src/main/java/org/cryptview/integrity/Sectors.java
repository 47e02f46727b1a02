package org.cryptview.integrity;

/**
 * Whole encrypted sectors that follow each other, with their tags. Each array is used from its start.
 *
 * @param offset the byte of the volume at which the first one lies
 */
@SuppressWarnings("ArrayRecordComponent") // They are lent, to spare a copy.
public record Sectors(long offset, int count, byte[] data, byte[] tags) {}
