type Bytes = Uint8Array

/** What we use of `sodium-native`. Its functions write their results into their first arguments, and throw on failure. */
export interface Sodium {
  crypto_sign_seed_keypair(publicKey: Bytes, secretKey: Bytes, seed: Bytes): void
  crypto_sign_detached(signature: Bytes, message: Bytes, secretKey: Bytes): void
  crypto_sign_verify_detached(signature: Bytes, message: Bytes, publicKey: Bytes): boolean
  crypto_scalarmult_base(publicKey: Bytes, secretKey: Bytes): void
  crypto_scalarmult(shared: Bytes, secretKey: Bytes, theirs: Bytes): void
  crypto_aead_chacha20poly1305_ietf_encrypt(
    out: Bytes,
    text: Bytes,
    ad: Bytes | null,
    _: null,
    nonce: Bytes,
    key: Bytes
  ): void
  crypto_aead_chacha20poly1305_ietf_decrypt(
    out: Bytes,
    _: null,
    text: Bytes,
    ad: Bytes | null,
    nonce: Bytes,
    key: Bytes
  ): void
}
