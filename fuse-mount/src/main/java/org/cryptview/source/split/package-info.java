/** Raw images in numbered segments. */
@org.jspecify.annotations.NullMarked
package org.cryptview.source.split;
