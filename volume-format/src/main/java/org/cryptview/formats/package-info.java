/** The way in: recognises a container's format, or makes a new one. Each format has a package below this one. */
@NullMarked
package org.cryptview.formats;

import org.jspecify.annotations.NullMarked;
