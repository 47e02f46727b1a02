/** Tar streams. Commons Compress has their headers, but takes PAX records for text, which names and attributes are not. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.tar;
