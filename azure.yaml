name: functions-router
services:
  router:
    project: src/FunctionsRouter.Functions
    language: dotnet
    host: function
