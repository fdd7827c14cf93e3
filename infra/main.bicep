targetScope = 'subscription'

@minLength(1)
@maxLength(40)
@description('Names the resource group, and keeps the names of its resources unique.')
param environmentName string

@description('A region that offers Flex Consumption.')
param location string

@secure()
@minLength(24)
@description('The key that may call everything. Make a long random one.')
param adminKey string

@secure()
@description('Provider keys by setting name, such as OPENAI_API_KEY. Empty ones are left out.')
param providerKeys object = {}

@description('Also create an Azure OpenAI account, and route to it.')
param deployOpenAI bool = false

@minValue(0)
@description('Instances kept warm for HTTP, and as many for runs. With 0 it scales to zero.')
param alwaysReady int = 0

@description('Comma-separated origins for the platform\'s own CORS, which answers preflights before the app does.')
param corsOrigins string = ''

@description('Where alerts are sent. Without an address they show only in the portal.')
param alertEmail string = ''

var suffix = uniqueString(subscription().id, environmentName, location)

resource group 'Microsoft.Resources/resourceGroups@2025-04-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: { 'azd-env-name': environmentName }
}

module identity 'identity.bicep' = {
  scope: group
  params: { suffix: suffix, location: location }
}

module storage 'storage.bicep' = {
  scope: group
  params: { suffix: suffix, location: location, principalId: identity.outputs.principalId }
}

module vault 'vault.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    principalId: identity.outputs.principalId
    keys: union(providerKeys, { ROUTER_ADMIN_KEY: adminKey })
  }
}

module monitoring 'monitoring.bicep' = {
  scope: group
  params: { suffix: suffix, location: location, principalId: identity.outputs.principalId, alertEmail: alertEmail }
}

module openAI 'openai.bicep' = if (deployOpenAI) {
  scope: group
  params: { suffix: suffix, location: location, principalId: identity.outputs.principalId }
}

module app 'app.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    identityName: identity.outputs.name
    storageName: storage.outputs.name
    packageContainer: storage.outputs.packageContainer
    insightsName: monitoring.outputs.name
    alwaysReady: alwaysReady
    corsOrigins: filter(map(split(corsOrigins, ','), origin => trim(origin)), origin => !empty(origin))
    moreSettings: union(vault.outputs.references, openAI.?outputs.settings ?? {})
  }
}

output ROUTER_URL string = app.outputs.url
output AZURE_RESOURCE_GROUP string = group.name
