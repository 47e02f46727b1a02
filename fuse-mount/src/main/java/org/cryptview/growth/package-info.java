/** Making a container larger, and the file system in it. */
@NullMarked
package org.cryptview.growth;

import org.jspecify.annotations.NullMarked;
