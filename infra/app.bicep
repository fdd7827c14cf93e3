param suffix string
param location string
param identityName string
param storageName string
param packageContainer string
param insightsName string
param alwaysReady int
param rollingUpdates bool
param corsOrigins string[]
param openAIEndpoints string[]
param openAIDeployment string

@secure()
param moreSettings object

@description('Every open stream holds a slot, and the platform\'s default is only 16.')
param requestsPerInstance int = 500

param maximumInstances int = 40

// The router makes one pool of several endpoints.
var openAISettings = empty(openAIEndpoints)
  ? {}
  : { AZURE_OPENAI_ENDPOINT: join(openAIEndpoints, ','), AZURE_OPENAI_DEPLOYMENT: openAIDeployment }

resource identity 'Microsoft.ManagedIdentity/userAssignedIdentities@2024-11-30' existing = {
  name: identityName
}

resource storage 'Microsoft.Storage/storageAccounts@2024-01-01' existing = {
  name: storageName
}

resource insights 'Microsoft.Insights/components@2020-02-02' existing = {
  name: insightsName
}

resource plan 'Microsoft.Web/serverfarms@2024-04-01' = {
  name: 'plan-${suffix}'
  location: location
  kind: 'functionapp'
  sku: { name: 'FC1', tier: 'FlexConsumption' }
  properties: { reserved: true }
}

resource app 'Microsoft.Web/sites@2024-04-01' = {
  name: 'func-${suffix}'
  location: location
  kind: 'functionapp,linux'
  tags: { 'azd-service-name': 'router' }
  identity: {
    type: 'UserAssigned'
    userAssignedIdentities: { '${identity.id}': {} }
  }
  properties: {
    serverFarmId: plan.id
    httpsOnly: true
    keyVaultReferenceIdentity: identity.id
    siteConfig: {
      minTlsVersion: '1.2'
      cors: empty(corsOrigins) ? null : { allowedOrigins: corsOrigins }
    }
    functionAppConfig: {
      deployment: {
        storage: {
          type: 'blobContainer'
          value: '${storage.properties.primaryEndpoints.blob}${packageContainer}'
          authentication: { type: 'UserAssignedIdentity', userAssignedIdentityResourceId: identity.id }
        }
      }
      // With plain '10' it deploys, and never starts.
      runtime: { name: 'dotnet-isolated', version: '10.0' }
      // Azure takes this from API version 2023-12-01 on, but Bicep's types lack it.
      #disable-next-line BCP037
      siteUpdateStrategy: { type: rollingUpdates ? 'RollingUpdate' : 'Recreate' }
      scaleAndConcurrency: {
        instanceMemoryMB: 2048
        maximumInstanceCount: maximumInstances
        alwaysReady: alwaysReady == 0 ? [] : map(['http', 'durable'], group => { name: group, instanceCount: alwaysReady })
        triggers: {
          http: { perInstanceConcurrency: requestsPerInstance }
        }
      }
    }
  }

  resource settings 'config' = {
    name: 'appsettings'
    properties: union(openAISettings, moreSettings, {
      AzureWebJobsStorage__credential: 'managedidentity'
      AzureWebJobsStorage__clientId: identity.properties.clientId
      AzureWebJobsStorage__blobServiceUri: storage.properties.primaryEndpoints.blob
      AzureWebJobsStorage__queueServiceUri: storage.properties.primaryEndpoints.queue
      AzureWebJobsStorage__tableServiceUri: storage.properties.primaryEndpoints.table
      AZURE_CLIENT_ID: identity.properties.clientId
      APPLICATIONINSIGHTS_CONNECTION_STRING: insights.properties.ConnectionString
      APPLICATIONINSIGHTS_AUTHENTICATION_STRING: 'ClientId=${identity.properties.clientId};Authorization=AAD'
    })
  }
}

output id string = app.id
output url string = 'https://${app.properties.defaultHostName}'
