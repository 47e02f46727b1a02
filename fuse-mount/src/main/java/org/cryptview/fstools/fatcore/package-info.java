/** What the tools of FAT and exFAT share. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools.fatcore;
