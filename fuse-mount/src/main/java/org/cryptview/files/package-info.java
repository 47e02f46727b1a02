/** The files that commands read and write: opening them, claiming them, and replacing them safely. */
@NullMarked
package org.cryptview.files;

import org.jspecify.annotations.NullMarked;
