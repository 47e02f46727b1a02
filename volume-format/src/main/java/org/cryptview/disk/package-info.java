/** What lies around a container and inside it: partition tables, file systems and disk image formats. */
@NullMarked
package org.cryptview.disk;

import org.jspecify.annotations.NullMarked;
