/** File locks and lock files, which give a container one writer or many readers. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os.lock;
