/** How the code below the commands speaks to the user: errors, exit codes, warnings and progress. */
@NullMarked
package org.cryptview.user;

import org.jspecify.annotations.NullMarked;
