using System.CommandLine;
using FunctionsRouter.Cli.Catalog;
using FunctionsRouter.Cli.Checking;
using FunctionsRouter.Cli.Serving;
using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Cli.Training;

var commands = new RootCommand("FunctionsRouter: sends each prompt to the model that suits it.")
{
    ServeCommand.Create(),
    RouteCommand.Create(),
    CheckCommand.Create(),
    CheckCommand.CreateSchema(),
    CatalogCommand.Create(),
    SimulateCommand.Create(),
    TrainCommand.Create(),
    EvalCommand.Create(),
};

// The servers stop in their own time, since they have counters and storage to save.
return await commands
    .Parse(args)
    .InvokeAsync(new() { ProcessTerminationTimeout = args is ["serve" or "simulate", ..] ? null : TimeSpan.FromSeconds(2) });
