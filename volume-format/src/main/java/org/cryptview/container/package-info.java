/** What all formats have in common: describing, unlocking, and managing keys. */
@NullMarked
package org.cryptview.container;

import org.jspecify.annotations.NullMarked;
