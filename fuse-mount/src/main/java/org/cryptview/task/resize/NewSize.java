package org.cryptview.task.resize;

/**
 * The size that a plaintext is to have.
 *
 * @param isIncrease whether the bytes are to be added to those that it has
 */
public record NewSize(long bytes, boolean isIncrease) {}
