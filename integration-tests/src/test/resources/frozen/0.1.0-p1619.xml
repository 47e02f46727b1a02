<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE KeyBackup SYSTEM "keybackup.dtd">
<KeyBackup>
  <StructureID>
    <ID Encoding="Base64">ToFVxys1PkXYZWfiFDp7mw==</ID>
    <Comment></Comment>
  </StructureID>
  <Standard>
    <StandardNumber>IEEE P1619</StandardNumber>
    <StandardVersion Encoding="Integer">5</StandardVersion>
  </Standard>
  <KeyScope>
    <KeyScopeStart Encoding="Integer">4096</KeyScopeStart>
    <DataUnitSize Encoding="Integer">4160</DataUnitSize>
    <KeyScopeLength Encoding="Integer">8</KeyScopeLength>
  </KeyScope>
  <Transform>
    <TransformName>LRW-AES</TransformName>
  </Transform>
  <KeyMaterial>
    <EncryptedKey xmlns="http://www.w3.org/2001/04/xmlenc#">
      <EncryptionMethod Algorithm="http://www.w3.org/2001/04/xmlenc#kw-aes256"/>
      <ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#">
        <ds:KeyName>cryptview</ds:KeyName>
      </ds:KeyInfo>
      <CipherData>
        <CipherValue>nADpGMtMd2gk2kXjCYVEHsTQVsY8PYNPND4FUwuoKxg0D59zgD9waM6RhJIzLr1IR50feLhdOrY=</CipherValue>
      </CipherData>
    </EncryptedKey>
  </KeyMaterial>
  <OptionalParameters>ScopeSeal="knuZfK4N6t/UrKVbRkWevxUsOyfjB359rAHrLd97LzU="</OptionalParameters>
</KeyBackup>
