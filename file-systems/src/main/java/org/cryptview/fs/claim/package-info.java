/** How the programs that use one container keep out of each other's way. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs.claim;
