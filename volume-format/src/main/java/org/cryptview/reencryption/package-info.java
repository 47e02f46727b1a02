/** The data of a volume that is part of the way from one key to another. What the header says of it is in {@code formats.luks2}. */
@org.jspecify.annotations.NullMarked
package org.cryptview.reencryption;
