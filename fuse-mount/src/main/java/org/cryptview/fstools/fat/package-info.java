/** FAT, with dosfstools and fusefat. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.fat;
