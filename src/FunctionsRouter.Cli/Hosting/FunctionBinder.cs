using System.Reflection;
using FunctionsRouter.Functions;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Cli.Hosting;

/// <summary>Calls a function method. Its first parameter is the trigger, and it may also take the Durable client and a cancellation token.</summary>
internal sealed class FunctionBinder(IServiceProvider services, EngineClient durable)
{
    public Func<object?, CancellationToken, Task> Bind(FunctionMethod function)
    {
        var method = function.Method;
        var invoker = MethodInvoker.Create(method);
        var others = Array.ConvertAll(method.GetParameters()[1..], parameter => parameter.ParameterType);
        if (others.Length > 2 || others.Any(type => type != typeof(DurableTaskClient) && type != typeof(CancellationToken)))
        {
            throw new NotSupportedException($"The function {function.Name} has a parameter that only the Functions host can bind.");
        }

        var target = new Lazy<object?>(() => method.IsStatic ? null : ActivatorUtilities.CreateInstance(services, method.DeclaringType!));
        object Other(int index, CancellationToken cancellation) => others[index] == typeof(CancellationToken) ? cancellation : durable;
        return (trigger, cancellation) =>
        {
            var task = others.Length switch
            {
                0 => invoker.Invoke(target.Value, trigger),
                1 => invoker.Invoke(target.Value, trigger, Other(0, cancellation)),
                _ => invoker.Invoke(target.Value, trigger, Other(0, cancellation), Other(1, cancellation)),
            };
            return (Task)task!;
        };
    }

    /// <summary>For orchestrations and activities, whose tasks may have results.</summary>
    public Func<object?, Task<object?>> BindForResult(FunctionMethod function)
    {
        var invoke = Bind(function);
        var result = function.Method.ReturnType.GetProperty(nameof(Task<>.Result));
        return async trigger =>
        {
            var task = invoke(trigger, CancellationToken.None);
            await task;
            return result?.GetValue(task);
        };
    }
}
