/** FAT, with dosfstools, mtools and fusefat. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.fat;
