/** Waiting for what gives no signal, and for what may never answer. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os.waiting;
