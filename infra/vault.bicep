param suffix string
param location string
param principalId string

@secure()
@description('Secret values by the name of the setting that should refer to them.')
param keys object

var keyVaultSecretsUser = '4633458b-17de-408a-b874-0445c86b69e6'
var given = map(filter(items(keys), key => !empty(key.value)), key => key.key)

resource vault 'Microsoft.KeyVault/vaults@2024-11-01' = {
  name: 'kv-${suffix}'
  location: location
  properties: {
    tenantId: tenant().tenantId
    sku: { family: 'A', name: 'standard' }
    enableRbacAuthorization: true
  }
}

resource secrets 'Microsoft.KeyVault/vaults/secrets@2024-11-01' = [
  for setting in given: {
    parent: vault
    name: replace(setting, '_', '-')
    properties: { value: keys[setting] }
  }
]

resource access 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: vault
  name: guid(vault.id, principalId, keyVaultSecretsUser)
  properties: {
    principalId: principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', keyVaultSecretsUser)
  }
}

output references object = toObject(
  given,
  setting => setting,
  setting => '@Microsoft.KeyVault(VaultName=${vault.name};SecretName=${replace(setting, '_', '-')})'
)
