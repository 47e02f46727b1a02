/** What a container's bytes lie in. Each kind has a package below. */
@NullMarked
package org.cryptview.source;

import org.jspecify.annotations.NullMarked;
