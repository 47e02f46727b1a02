/** How the code below the commands speaks to the user: errors, exit codes, warnings and progress. */
@org.jspecify.annotations.NullMarked
package org.cryptview.user;
