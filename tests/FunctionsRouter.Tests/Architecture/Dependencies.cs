using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using FunctionsRouter.Cli.Hosting;
using FunctionsRouter.Core;
using FunctionsRouter.Functions;

namespace FunctionsRouter.Tests.Architecture;

/// <summary>Which of the product's types use which, as compiled.</summary>
internal static class Dependencies
{
    private static readonly ArchUnitNET.Domain.Architecture Product = new ArchLoader()
        .LoadAssemblies(typeof(CoreServices).Assembly, typeof(RouterServices).Assembly, typeof(FunctionHost).Assembly)
        .Build();

    public static IReadOnlyList<(IType User, IType Used)> All { get; } =
    [.. Product.Types.SelectMany(type => type.Dependencies.Select(dependency => (User: type, Used: dependency.Target))).Distinct()];

    /// <summary>The names of the outermost types that use <typeparamref name="T"/>, other than itself.</summary>
    public static IEnumerable<string> UsersOf<T>() =>
        All.Where(pair => pair.Used.FullName == typeof(T).FullName)
            .Select(pair => pair.User.FullName.Split('+')[0].Split('.')[^1])
            .Except([typeof(T).Name])
            .Order();
}
