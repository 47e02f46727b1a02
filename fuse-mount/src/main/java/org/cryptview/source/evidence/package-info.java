/** E01 evidence files, read through libewf. */
@org.jspecify.annotations.NullMarked
package org.cryptview.source.evidence;
