/** exFAT, with exfatprogs and exfat-fuse. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.exfat;
