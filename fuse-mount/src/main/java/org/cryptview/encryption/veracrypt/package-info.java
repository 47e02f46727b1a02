/** VeraCrypt and TrueCrypt. */
@org.jspecify.annotations.NullMarked
package org.cryptview.encryption.veracrypt;
